"""The effect of temperature on each kind of capital (Benmir et al., section 2.3)."""
