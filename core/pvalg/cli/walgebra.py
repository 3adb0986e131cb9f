"""The W-algebra that the options of `pvalg walg` name."""

from argparse import Namespace

from pvalg.api.walgebra import WAlgebra


def walgebra_of(options: Namespace) -> WAlgebra:
    return WAlgebra(
        options.type,
        options.orbit,
        c=options.c,
        covariant=options.covariant,
        backend=options.backend,
        store=options.store,
        check_memory=not options.no_memory_check,
    )
