"""Runs cases as Slurm job arrays. Only sbatch, squeue and scancel are used."""
