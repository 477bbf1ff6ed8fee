"""Exact inference from pivots: functions of data and parameters whose distribution is known."""
