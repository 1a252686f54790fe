class Fields:
    line: int
