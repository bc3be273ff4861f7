//! Series of samples for the plot.
