"""A Labyrinth player: botworlds arena labyrinth explorer 'python3 <this file>'

Each line on stdin is a question, and the next line on stdout is its answer. Print to stderr to debug.
It walks to the nearest thing that it wants. To do better, pick up the sword (S) and the armour (A),
strike first, or stand where the others must pass.
"""

import json
import random
import sys

STEPS = {"N": (0, -1), "E": (1, 0), "S": (0, 1), "W": (-1, 0)}


class Walker:
    """One mind plays one game, so it may remember the tiles that it has seen."""

    def __init__(self, seed):
        self.tiles = {}
        self.dice = random.Random(seed)  # Seeded, so that a match repeats.

    def decide(self, view, position, gold, goal, **_):
        """Is called before each action of its turn."""
        x, y = position
        radius = len(view) // 2
        for dy, row in enumerate(view, -radius):
            for dx, tile in enumerate(row, -radius):
                # X is out of sight, and P is a player, who hides the tile below.
                if tile == "P":
                    self.tiles.setdefault((x + dx, y + dy), ".")
                elif tile != "X":
                    self.tiles[x + dx, y + dy] = tile
        if view[radius][radius] == "G":
            return "PICKUP"
        beside = {way: view[radius + dy][radius + dx] for way, (dx, dy) in STEPS.items()}
        wanted = "E" if goal is not None and gold >= goal else "G"
        way = (
            self.step_towards(wanted, (x, y))
            or self.step_towards(None, (x, y))
            or self.dice.choice([way for way in STEPS if beside[way] != "#"])
        )
        return f"ATTACK {way}" if beside[way] == "P" else f"MOVE {way}"

    def step_towards(self, wanted, start):
        """The first step of a shortest way to such a tile, where None is one not yet seen."""
        queue, reached = [(start, None)], {start}
        for (x, y), first in queue:
            for way, (dx, dy) in STEPS.items():
                cell = (x + dx, y + dy)
                if cell in reached:
                    continue
                reached.add(cell)
                if self.tiles.get(cell) == wanted:
                    return first or way
                if self.tiles.get(cell, "#") != "#":
                    queue.append((cell, first or way))
        return None


minds = {}
for line in sys.stdin:
    question = json.loads(line)
    mind = minds.setdefault(question["mind"], Walker(question["seed"]))
    print(json.dumps(mind.decide(**question["observation"])), flush=True)
