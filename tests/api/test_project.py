"""Generated files that must follow the code."""

import io
import json

import pytest
from django.core.management import call_command

from tests.api.world import FIXTURES


@pytest.mark.django_db
def test_the_migrations_match_the_models():
    output = io.StringIO()
    call_command("makemigrations", "--dry-run", stdout=output)
    assert output.getvalue().strip() == "No changes detected"


def test_the_front_end_has_the_current_schema():
    output = io.StringIO()
    call_command("spectacular", "--format=openapi-json", "--validate", "--fail-on-warn", stdout=output)
    committed = json.loads((FIXTURES.parent / "frontend" / "openapi.json").read_text())
    assert json.loads(output.getvalue()) == committed, "run `make api`"
