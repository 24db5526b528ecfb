"""Trains the lossless coder's networks on a folder of pictures.

OUTPUT replaces csrc/lossless/networks.c, after `make format`. Other weights make another format.
"""

from pathlib import Path

import click
import numpy as np

from hybridwebp.training.lossless import fit, samples

# Hidden units, and the methods that graphs.c gives each network to.
NETWORKS = {"Small": ((16, 16), range(5)), "Large": ((40, 24), range(5, 7))}
GROUP = 8
WEIGHT_ONE = 1024
LARGEST_FEATURE = 1 << 13
LARGEST_ACTIVATION = (1 << 15) - 1
SET_ASIDE = slice(6, None, 8)  # Of the pictures by name: left for measuring.
PREAMBLE = """\
// Written by `python -m hybridwebp.training.lossless`.

#include "lossless/graphs.h"
"""


def as_c(name: str, layers: fit.Layers) -> str:
    weights: list[int] = []
    for layer in layers:
        whole = np.insert(np.rint(layer * WEIGHT_ONE).astype(np.int64), 1, 0, axis=1)
        largest = LARGEST_FEATURE if layer is layers[0] else LARGEST_ACTIVATION
        reach = np.abs(whole[:, 0]) * fit.ACTIVATION_ONE + np.abs(whole[:, 1:]).sum(1) * largest
        if reach.max() >= 1 << 31 or np.abs(whole).max() >= 1 << 15:
            raise click.ClickException("The weights could overflow. Try another --seed.")
        weights += whole.reshape(len(whole) // GROUP, GROUP, -1, 2).swapaxes(1, 2).ravel().tolist()
    return (
        f"\nstatic const int16_t k{name}Weights[] = {{{', '.join(map(str, weights))}}};\n"
        f"\nconst HwLosslessNetwork kHw{name}Network = "
        f"{{{{{len(layers[0])}, {len(layers[1])}}}, k{name}Weights}};\n"
    )


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("output", type=click.Path(dir_okay=False, path_type=Path))
@click.option("--steps", default=100_000, show_default=True)
@click.option("--seed", default=0, show_default=True)
def main(folder: Path, output: Path, steps: int, seed: int) -> None:
    paths = sorted(folder.iterdir())
    del paths[SET_ASIDE]
    source = PREAMBLE
    for name, (units, methods) in NETWORKS.items():
        bits, layers = fit.fit(samples.collect(paths, methods, seed), units, steps, seed)
        click.echo(f"{name}: {bits:.4f} bits a sample", err=True)
        source += as_c(name, layers)
    output.write_text(source)


if __name__ == "__main__":
    main()
