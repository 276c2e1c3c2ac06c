"""Scenario files that are empty, or that expand without end."""

import pytest

from txsched import InputError, Scenario


def doubling(first, step):
    return "\n".join([f"a0: &a0 {first}", *(step.format(n=n + 1, m=n) for n in range(40))])


HOSTILE = {
    "merges": doubling("{x: 1}", "a{n}: &a{n} {{<<: [*a{m}, *a{m}]}}"),
    "lists": doubling("[1]", "a{n}: &a{n} [*a{m}, *a{m}]"),
    "keys": doubling("[1]", "? &a{n} [*a{m}, *a{m}]\n: 1"),
    "long text": f"a: &a {'x' * 5000}\nb: [{'*a, ' * 500}]",
    "a cycle": "link: &a {buffer: *a}",
}


@pytest.fixture
def load(tmp_path):
    def load(text):
        (tmp_path / "link.yaml").write_text(text)
        return Scenario.load(tmp_path / "link.yaml")

    return load


@pytest.mark.parametrize("text", HOSTILE.values(), ids=HOSTILE)
def test_expansion_past_the_limit_is_refused(load, text):
    with pytest.raises(InputError, match="expand to over 1,000,000 characters"):
        load(text)


@pytest.mark.parametrize(
    "text",
    [
        f"a: &a [{'1, ' * 300}]\nb: [{'*a, ' * 50}]\nb: 2",
        f"? {'k' * 9000}\n: 1",
        f"link: {{buffer: {[[['x' * 40] * 6] * 6] * 6}}}",
        "%YAML 1.9\n---\na: 1",
        "a: !!bool perhaps",
    ],
    ids=["duplicate", "long key", "long value", "version", "tag"],
)
def test_a_refusal_is_short(load, text):
    with pytest.raises(InputError) as refusal:
        load(text)
    assert len(str(refusal.value)) < 700


def test_modest_aliases_and_merges_work(load):
    scenario = load("link: {<<: {buffer: &n 50}, slot_ms: 5, packet_bits: *n}")
    assert (scenario.link.buffer, scenario.link.packet_bits) == (50, 50)


@pytest.mark.parametrize("text", ["", "# buffer: 5\n", "---\n"])
def test_an_empty_file_gets_a_note(load, caplog, text):
    assert load(text) == Scenario()
    assert "is empty, so the defaults apply" in caplog.text
