// Defines the table that HW_TABLE names.

#include "lossy/kernels/blocks.h"
#include "lossy/kernels/boundaries.h"
#include "lossy/kernels/hybrid.h"
#include "lossy/kernels/matching.h"
#include "lossy/kernels/motion.h"
#include "lossy/kernels/output.h"
#include "lossy/kernels/seams.h"

const HwBlockKernels HW_TABLE = {
    .infer = Infer,
    .infer_rest = InferRest,
    .describe = Describe,
    .gather = Gather,
    .transpose = Transpose,
    .add_share = AddShare,
    .reconstruct = Reconstruct,
    .project = Project,
    .insert = Insert,
    .covariances = Covariances,
    .halve = Halve,
    .sum = Sum,
    .match = Match,
    .blend = Blend,
    .mimic = Mimic,
    .scatter = Scatter,
    .shift = Shift,
    .average = Average,
    .differ = Differ,
    .spread_seams = SpreadSeams,
    .filter = Filter,
    .follow = Follow,
    .convert = Convert,
};
