from fnmatch import fnmatchcase

from hypothesis import given, settings
from hypothesis import strategies as st

from gateway.domain.models import Models

PIECES = ["a", "b", "test", ":", ":latest", ",", "/", "..", " "]
names = st.lists(st.sampled_from(PIECES), min_size=1, max_size=4).map("".join)
patterns = st.lists(st.sampled_from([*PIECES, *"*" * 6]), min_size=1, max_size=4).map("".join)


@settings(max_examples=1000)
@given(patterns, patterns, st.lists(names | st.just(""), min_size=4, max_size=4))
def test_what_a_bound_covers_allows_no_more_than_the_bound(bound, asked, fillings):
    for entry in (asked, bound.replace("*", asked, 1)):
        model = entry.replace("*", "{}").format(*fillings * 2)
        for spelling in (entry, model, model + ":latest", model.partition(":")[0]):
            if Models([bound]).covers(entry) and spelling in Models([entry]):
                assert spelling in Models([bound])


@given(st.text("ab*", min_size=1, max_size=6), st.text("ab", min_size=1, max_size=6))
def test_a_pattern_matches_as_a_shell_would_and_the_default_tag_changes_nothing(pattern, name):
    models = Models([pattern])
    assert (name in models) == (f"{name}:latest" in models) == fnmatchcase(name, pattern)
