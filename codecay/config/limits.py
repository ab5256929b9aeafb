"""Limits on input, far above real use. docs/reference/limits.md lists them for users."""

YAML_BYTES = 256 * 1024
YAML_DEPTH = 20
YAML_VALUES = 20_000  # with aliases expanded
KEY_LENGTH = 200  # in a file, or with its dots in --set
TABLE_BYTES = 16 * 1024 * 1024
TABLE_LINES = 200_000
TABLE_CELLS = 1_000_000
TABLE_LINE_LENGTH = 5000
EXPRESSION_LENGTH = 10_000
EXPRESSION_NESTING = 40
EXPRESSION_DEPTH = 120  # a sum of n terms is n deep
EXPONENT = 400
THERMAL_TERMS = 8  # of a rate, each with its own factor in T
LABEL_LENGTH = 200
NAME_LENGTH = 40
PARAMETERS = 200
SPECIES = 32
STATES = 10_000
PROCESSES = 300
DOF_RANGE = 1e-3, 1e6
OUTPUT_ROWS = 2000
SNAPSHOTS = 100
SCAN_POINTS = 100_000
SCAN_VALUE_LENGTH = 100
PROBLEMS_SHOWN = 50
