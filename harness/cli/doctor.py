"""The doctor command."""

from harness.cli.options import AsJson, OpenFoamName
from harness.cli.output import print_json, print_table, print_text


def doctor(openfoam: OpenFoamName = None, as_json: AsJson = False) -> None:
    """Show which outside tools were found, and how to get the rest."""
    from harness.steps.doctor import check_environment

    findings = check_environment(openfoam)
    if as_json:
        print_json({finding.tool: vars(finding) for finding in findings})
        return
    rows = [[f.tool, f.needed_for, f.found or f"not found. {f.how_to_get}"] for f in findings]
    print_table("", ["tool", "needed for", "found"], rows)
    for finding in findings:
        if finding.problem:
            print_text(f"{finding.tool}: {finding.problem}")
