"""Strongly connected components, by Tarjan's algorithm with an explicit stack."""

from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

from faxp.budget import Budget

Vertex = TypeVar("Vertex", bound=Hashable)


def components(
    roots: Iterable[Vertex], successors: Callable[[Vertex], Iterable[Vertex]], budget: Budget
) -> list[list[Vertex]]:
    """The components that the roots reach. Each comes after all those that it leads to."""
    found: list[list[Vertex]] = []
    lowest: dict[Vertex, float] = {}  # Infinite once its component is found.
    stack: list[Vertex] = []
    for root in roots:
        if root in lowest:
            continue
        lowest[root] = 0
        stack.append(root)
        path = [(root, 0, iter(successors(root)))]
        while path:
            vertex, height, onward = path[-1]
            for other in onward:
                if other not in lowest:
                    if not len(lowest) & 15:
                        budget.check()
                    lowest[other] = len(stack)
                    path.append((other, len(stack), iter(successors(other))))
                    stack.append(other)
                    break
                lowest[vertex] = min(lowest[vertex], lowest[other])
            else:
                path.pop()
                if lowest[vertex] == height:
                    found.append(stack[height:])
                    lowest.update(dict.fromkeys(stack[height:], float("inf")))
                    del stack[height:]
                elif path:
                    lowest[path[-1][0]] = min(lowest[path[-1][0]], lowest[vertex])
    return found
