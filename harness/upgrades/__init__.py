"""Turns what an earlier release stored into today's form. Only the readers of files call it.

Keys that a format gained and that have a default need nothing here: a design without `inlet` has
one slot, a batch without `openfoam` takes the one found, and a schedule without `steps_per_write`
has the usual one. Warnings without codes are read by `postproc.warning_codes.stored`.
"""
