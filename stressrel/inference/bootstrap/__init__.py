"""The bootstrap: resamples of every data set in a batch, and what intervals need from them."""
