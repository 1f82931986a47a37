"""The causes of an unwanted match.

Any part on a match's path could be narrowed to keep the string out, so none is a proved cause. A
part is named only on evidence, and each cause states a fact of the path. `evidence` has the order.
"""
