# Each target works alone on a fresh Debian or Ubuntu machine.
BIN := .venv/bin

.PHONY: demo test lint clean

demo:
	@scripts/install-python .
	@if scripts/install-system openfoam; then \
		$(BIN)/cyclone run cases/stairmand.toml cases/sauce-iv.toml -o demo/solved; \
	else \
		echo "OpenFOAM cannot be had here, so NOTHING IS SOLVED: measuring a case shipped with the project."; \
		$(BIN)/cyclone ingest cases/solved/stairmand --spec cases/stairmand.toml -o demo/shipped; \
	fi

test: lint
	@scripts/install-system openfoam openmpi-bin libosmesa6 slurmctld slurmd slurm-client munge \
		chromium xvfb xauth libgl1 libgl1-mesa-dri
	$(BIN)/pytest

lint:
	@scripts/install-python '.[test]'
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

clean:
	rm -rf .venv demo build dist
