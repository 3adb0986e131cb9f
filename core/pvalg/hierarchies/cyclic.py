"""The element Λ = f + s, and the choice of an s that makes it semisimple."""

from collections.abc import Iterator
from itertools import combinations, islice
from random import Random

from pvalg.interface.errors import NoSolutionError
from pvalg.interface.linear_algebra import combination
from pvalg.lie.realization import Vector, span
from pvalg.lie.triples import Triple
from pvalg.walgebras.form import top_space


def is_semisimple(triple: Triple, s: Vector) -> bool:
    """Whether ad Λ and its square have the same kernel."""
    g, cyclic = triple.g, combination([(1, triple.f), (1, s)])
    images = [g.bracket(cyclic, x) for x in g.basis]
    squares = [span(image, images) for image in images]
    return bool(cyclic) and len(g.linear_algebra.dependencies(images)) == len(g.linear_algebra.dependencies(squares))


def _simple_choices(triple: Triple) -> Iterator[Vector]:
    g, space = triple.g, top_space(triple)
    if triple.depth == 0:
        yield g.cartan_element((2,) * g.roots.rank)
    if triple.depth == 2 and len(space) > 1:
        yield g.primitive(triple.e)
    # An s that commutes with g^f_0 comes first: then the generators of weight 1 do not evolve.
    invariant = space
    for q in g.kernel(triple.f, triple.spaces[0]):
        invariant = g.kernel(q, invariant)
    random = Random(0)
    for vectors in (invariant, space):
        for size in (len(vectors), 1, 2):
            yield from (combination((1, x) for x in chosen) for chosen in islice(combinations(vectors, size), 12))
        yield from (combination((random.randint(-n, n), x) for x in vectors) for n in (2, 2, 3, 5, 9))


def suitable_s(triple: Triple) -> Vector | None:
    """A small rational s with f + s semisimple; None if a generic s does not give one."""
    random = Random(0)
    generic = (combination((random.randint(1, 10**4), x) for x in top_space(triple)) for _ in range(3))
    fallback = next((s for s in generic if is_semisimple(triple, s)), None)
    return fallback and next((s for s in _simple_choices(triple) if s and is_semisimple(triple, s)), fallback)


def not_semisimple(triple: Triple, given: bool) -> NoSolutionError:
    if given and (other := suitable_s(triple)):
        hint = f"another s in g_d would do, such as {triple.g.matrix(other)!r:.300}; leave s out to have it chosen"
        return NoSolutionError(f"f + s is not semisimple, but {hint}")
    if triple.depth % 2:
        why = "no s in g_d would do, as the depth is not an integer and so f + s is always nilpotent"
    elif len(triple.spaces[triple.depth]) == 1:
        why = "no other s would do, as g_d has dimension 1"
    else:
        why = "no other s in g_d was found to do: a generic one, tried at three random points, fails too"
    return NoSolutionError(f"f + s is not semisimple, so there is no Drinfeld-Sokolov hierarchy; {why}")
