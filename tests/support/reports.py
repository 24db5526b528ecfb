"""Reads the files of a report."""

import csv
import json


def load(path):
    def refuse(constant):
        raise AssertionError(f"{constant} is not JSON")

    return json.loads(path.read_bytes(), parse_constant=refuse)


def rows(path):
    return list(csv.DictReader(path.read_text("utf-8").splitlines()))
