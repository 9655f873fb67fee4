"""How often a series is observed."""

from enum import StrEnum


class Frequency(StrEnum):
    """The spacing of the rows of a table."""

    YEARLY = "yearly"
    HALF_YEARLY = "half_yearly"
    QUARTERLY = "quarterly"
    MONTHLY = "monthly"
    WEEKLY = "weekly"
    WEEKLY_52 = "weekly_52"
    WEEKDAILY = "weekdaily"
    DAILY = "daily"
    UNDATED = "undated"

    @property
    def adjective(self) -> str:
        """The frequency in a sentence."""
        spelt = {
            "half_yearly": "half-yearly",
            "weekly_52": "weekly with 52 weeks in every year",
            "weekdaily": "daily without weekends and holidays",
        }
        return spelt.get(self.value, self.value)

    @property
    def months(self) -> int:
        """Months in a period, or 0 if periods are not whole months."""
        return {"yearly": 12, "half_yearly": 6, "quarterly": 3, "monthly": 1}.get(self.value, 0)

    @property
    def days(self) -> int:
        """Days in a period, or 0 if it is counted in months. A 52nd week is longer."""
        return {"weekly": 7, "weekly_52": 7, "weekdaily": 1, "daily": 1}.get(self.value, 0)
