from ipm_bench.model import Vector

class Tape:
    def undo(self, x: Vector, y: Vector, z: Vector) -> None: ...
