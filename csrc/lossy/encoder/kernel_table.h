// Defines the table that HW_TABLE names.

#include "lossy/encoder/conversion.h"
#include "lossy/encoder/moments.h"
#include "lossy/encoder/trellis.h"

const HwSearchKernels HW_TABLE = {
    .convert_row = ConvertRow,
    .analyse = Analyse,
    .try_graph = TryGraph,
    .turn = Turn,
    .quantise = Quantise,
    .sum_slopes = SumSlopes,
    .gather_moments = GatherMoments,
    .note_classes = NoteClasses,
};
