"""The graph of a square matrix, in which each entry that is not 0 links its row to its column."""


def reachable(links: list[set[int]]) -> list[set[int]]:
    """For each index, those that a path leads to. It grows the sets that it is given."""
    for via in range(len(links)):
        for reached in links:
            if via in reached:
                reached |= links[via]
    return links
