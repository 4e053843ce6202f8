from gateway.cache import BoundedCache, Memo


def test_the_entry_written_longest_ago_is_evicted():
    cache = BoundedCache(2)
    for key in "abac":
        cache[key] = key
    cache.setdefault("d", "d")
    assert list(cache) == ["c", "d"]


def test_a_memo_is_bounded_in_bytes_and_keeps_no_large_key():
    memo = Memo(len)
    assert [memo[f"{number:04000}"] for number in range(1000)] == [4000] * 1000
    assert 400_000 < sum(map(len, memo)) <= 512 * 1024
    assert (memo["x" * 5000], "x" * 5000 in memo) == (5000, False)
