"""The Python that is built into the worker: what reads `ast` and `typing` objects.

These modules import each other relatively. Annotations are never evaluated, so `typing` can stay
behind `TYPE_CHECKING = False`: every import here adds to the start-up time of a worker.
"""
