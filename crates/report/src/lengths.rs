//! How many characters of a user's name are shown. Longer names tell more, but crowd out the
//! figures beside them.

/// For the label of a tick, which shares an axis with several others.
pub(crate) const TICK_LABEL: usize = 12;
/// For a name in a long list, in a legend or beside a point.
pub(crate) const SHORT_NAME: usize = 40;
/// For a name in a title, a control or a tip.
pub(crate) const MEDIUM_NAME: usize = 60;
/// For the name of a chart's row, column or axis. Drawing cuts it further if it has to.
pub(crate) const LONG_NAME: usize = 80;
