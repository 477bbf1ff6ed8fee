"""The names of the two variables in the default event, stress < strength.

They stand apart from the events, so that the reader of files can know them without the model.
"""

SIDES = ("stress", "strength")
