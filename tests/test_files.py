import pandas as pd

from txsched.files import csv_text


def test_a_label_stays_text_in_a_spreadsheet():
    labels = ["=1+1", "@x", "+a", "-2+3", "\t=1"]
    for label in labels:
        table = pd.DataFrame({label: [label], "value": [-1.5]}, index=[label])
        assert csv_text(table, index=True) == f",'{label},value\n'{label},'{label},-1.5\n"


def test_other_text_is_written_as_it_is():
    table = pd.DataFrame({"a": ["-3", "-1e-05", "-", "x=1", None], "b": range(5)})
    assert csv_text(table) == "a,b\n-3,0\n-1e-05,1\n-,2\nx=1,3\n,4\n"
