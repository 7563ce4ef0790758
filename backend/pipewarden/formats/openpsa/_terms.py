"""The format's names for what the engine knows."""

from pipewarden.engine.hcl import CommonCauseModel

SAME_FUNCTIONS = (
    *("add", "sub", "mul", "div", "min", "max", "mean", "pow", "mod", "neg", "pi"),
    *("abs", "exp", "log", "log10", "sqrt", "ceil", "floor", "sin", "cos", "tan", "exponential"),
)
FUNCTION_OF_TAG = {
    **{name: name for name in SAME_FUNCTIONS},
    **{f"{name}-deviate": name for name in ("uniform", "normal", "lognormal", "gamma", "beta")},
    "Weibull": "weibull",
    "GLM": "glm",
    "periodic-test": "periodic_test",
}
COMMON_CAUSE_MODELS = {
    "beta-factor": CommonCauseModel.BETA,
    "MGL": CommonCauseModel.MULTIPLE_GREEK,
    "alpha-factor": CommonCauseModel.ALPHA,
    "phi-factor": CommonCauseModel.PHI,
}


def first_level(model: CommonCauseModel, members: int) -> int:
    """The number of failures that a group's first factor is for."""
    return {CommonCauseModel.BETA: members, CommonCauseModel.MULTIPLE_GREEK: 2}.get(model, 1)
