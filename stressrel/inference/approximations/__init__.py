"""Formulas from the literature that approximate the MLE or a posterior mean."""
