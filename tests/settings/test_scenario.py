"""The scenario reader: what it accepts, and what it says about the rest."""

import pytest

from txsched import InputError, Scenario

OWN = "channel:\n  gains: [1, 2, 4]\n  transition: "


@pytest.fixture
def load(tmp_path):
    def write_and_load(text, encoding="utf-8"):
        (tmp_path / "link.yaml").write_bytes(text.encode(encoding))
        return Scenario.load(tmp_path / "link.yaml")

    return write_and_load


@pytest.mark.parametrize("text", ["", "# nothing\n", "link:\n  # buffer: 5\n", "{}"])
def test_an_empty_file_is_the_papers_link(load, text):
    scenario = load(text)
    assert (scenario.link.buffer, scenario.load_per_slot) == (500, 3)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_encodings_and_line_ends_do_not_matter(load, encoding):
    text = "# café\r\nlink:\r\n  buffer: 40\r\n  symbol_rate: 1e6\r\n"
    assert load(text, encoding) == Scenario(link={"buffer": 40, "symbol_rate": 1_000_000})


def test_spaces_pasted_from_a_web_page_are_spaces(load):
    assert load("link:\n\u00a0\u00a0buffer:\u00a040").link.buffer == 40


def test_own_gains_need_no_edges(load):
    channel = load(OWN + "[[0.5, 0.5, 0], [0.2, 0.6, 0.2], [0, 0.5, 0.5]]").channel
    assert channel.thresholds == pytest.approx([2**0.5, 8**0.5])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("link: {buffer: -1}", ["link.buffer", "-1", "≥ 1"]),
        ("link: {buffer: 2.5}", ["link.buffer", "2.5", "whole number"]),
        ("link: {buffer: 10000000}", ["link.buffer", "100,000"]),
        ("link: {buffer: true}", ["link.buffer", "whole number"]),
        ("link: {discount: 1}", ["link.discount", "0.9999"]),
        ("link: {discount: .nan}", ["link.discount", "nan"]),
        ("traffic: {rate_mbps: .inf}", ["traffic.rate_mbps", "inf"]),
        ("traffic: {rate_mbps: '1,5'}", ["traffic.rate_mbps", "'1,5'", "a number"]),
        ("channel: {kind: rician}", ["channel.kind", "rician", "markov, iid"]),
        ("channel: {doppler_hz: 50}", ["channel.doppler_hz", "6.9"]),
        ("channel: {mean_gain: 140}", ["mean_gain", "scale edges and gains"]),
        ("channel: {kind: iid, mean_gain: 140}", ["mean_gain", "scale edges and gains"]),
        ("link: {bufer: 5}", ["link.bufer", "Did you mean buffer?"]),
        ("chanel: {}", ["Did you mean channel?"]),
        ("buffer: 5", ["buffer", "under link"]),
        ("traffic: {classes: [{wieght: 1}]}", ["classes[1].wieght", "Did you mean weight?"]),
        ("traffic: {classes: [{weight: 1}, {weight: 2}]}", ["highest weight first"]),
        ("traffic: {distribution: [0.5, 0.4]}", ["distribution sums to 0.9"]),
        ("traffic: {distribution: [1]}", ["never lets a packet arrive"]),
        ("channel: {gains: [2, 1], transition: [[0, 1], [1, 0]]}", ["must ascend"]),
        ("channel: {gains: [1, 2]}", ["edges or a transition matrix"]),
        (OWN + "[[1, 0, 0], [0.5, 0.4, 0], [0, 0, 1]]", ["row 2 sums to 0.9"]),
        (OWN + "[[1, 0, 0], [0, 1, 0], [1.5, -0.5, 0]]", ["row 3", "negative"]),
        (OWN + "[[1, 0, 0], [0.5, 0.5], [0, 0, 1]]", ["row 2 has 2 entries"]),
        (OWN + "[[1, 0, 0], [0, 1, 0]]", ["2 rows", "need 3"]),
        (OWN + "[[0, 1, 0], [0, 0, 1], [0, 0, 1]]", ["row 2 never leads to state 1"]),
        (OWN + "[[0, 1, 0], [0, 0, 1], [1, x, 0]]", ["transition[3][2]", "'x'"]),
        ("- 1\n- 2", ["key: value"]),
        ("link: 5", ["link", "key: value"]),
        ("link:\n  buffer: 5\n  buffer: 6", ["line 3", "duplicate"]),
        ("link: {buffer: 5", ["not plain YAML"]),
        pytest.param("[" * 1000, ["not plain YAML"], id="deep"),
        pytest.param("#" * 1_000_001, ["too large"], id="large"),
    ],
)
def test_a_fault_is_named(load, text, words):
    with pytest.raises(InputError) as caught:
        load(text)
    for word in ["link.yaml", *words]:
        assert word in str(caught.value)


def test_yaml_never_runs_code(load, tmp_path):
    with pytest.raises(InputError, match="not plain YAML"):
        load(f"link: !!python/object/apply:os.mkdir ['{tmp_path / 'made'}']")
    assert not (tmp_path / "made").exists()


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"cannot read .*absent\.yaml"):
        Scenario.load(tmp_path / "absent.yaml")


def test_the_constructor_explains_itself_like_the_reader():
    with pytest.raises(InputError, match=r"^link\.buffer = 0 is not allowed"):
        Scenario(link={"buffer": 0})
