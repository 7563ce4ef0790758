"""The default event sequence: from a release, through ignition and isolation, to its end states."""

from pipewarden.engine.hcl import (
    Branch,
    EndState,
    Event,
    EventSequence,
    Gate,
    GateKind,
    NetworkState,
    Probability,
)
from pipewarden.engine.system import _human

RELEASE_EVENTS: dict[str, Event] = {
    "rupture": Probability("rupture_probability", label="The release is a rupture"),
    "rupture_ignites": Probability("rupture_ignition_probability", label="A rupture ignites"),
    "leak_ignites": Probability("leak_ignition_probability", label="A leak ignites"),
    "isolation_fails": Gate(
        GateKind.OR,
        ("rupture_misread", "upstream_valve_stays_open", "downstream_valve_stays_open"),
        label="The section is not isolated promptly",
    ),
    "rupture_misread": NetworkState(
        _human.CONTROL_ROOM, _human.ERROR_NODE, _human.ERROR_STATES, label="The control room misreads it"
    ),
    **{
        f"{side}_valve_stays_open": Probability(
            "valve_fails_to_close_probability", label=f"The {side} valve fails to close"
        )
        for side in ("upstream", "downstream")
    },
}

# The costs and outages are assumed orders of magnitude. Casualties depend on the place, and are left open.
_END_STATES = {
    "prolonged_fire": ("Rupture, fire, late isolation", 20e6, 30),
    "rupture_fire": ("Rupture and fire, isolated", 8e6, 14),
    "prolonged_release": ("Rupture, late isolation", 4e6, 10),
    "rupture_isolated": ("Rupture, isolated", 2e6, 7),
    "leak_fire": ("Leak and fire", 1e6, 5),
    "leak": ("Leak", 0.3e6, 3),
}


def release_sequence(initiator: str) -> EventSequence:
    return EventSequence(
        label="Release of gas",
        initiator=initiator,
        start="size",
        branches={
            "size": Branch("rupture", "rupture_ignition", "leak_ignition", "Rupture?"),
            "rupture_ignition": Branch("rupture_ignites", "fire_isolation", "isolation", "Ignites?"),
            "fire_isolation": Branch("isolation_fails", "prolonged_fire", "rupture_fire", "Isolation fails?"),
            "isolation": Branch(
                "isolation_fails", "prolonged_release", "rupture_isolated", "Isolation fails?"
            ),
            "leak_ignition": Branch("leak_ignites", "leak_fire", "leak", "Ignites?"),
        },
        end_states={
            name: EndState(label=label, cost_usd=cost_usd, outage_days=days)
            for name, (label, cost_usd, days) in _END_STATES.items()
        },
    )
