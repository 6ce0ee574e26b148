"""RPA's tree of projections, collapsed and pruned."""
