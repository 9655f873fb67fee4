"""A stand-in for a later tvpshrink."""

from tvpshrink.models import build, model


def break_models(monkeypatch):
    """From now on no model can be laid out, scaled or checked."""

    def fail(*_, **__):
        raise AssertionError("A stored result must not depend on this.")

    for name in ("lay_out", "take_sample", "check_model"):
        monkeypatch.setattr(build, name, fail)
    for name in ("learn_scaling", "in_frozen_stretch", "is_constant"):
        monkeypatch.setattr(model, name, fail)
