//! One quantity that is measured in every run.

/// What a channel measures.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum ChannelRole {
    /// A coordinate that does not repeat.
    Position,
    /// A coordinate that repeats.
    Angle {
        /// A full turn in the channel's unit: 2π or 360.
        turn: f64,
    },
    /// The rate of change of a coordinate.
    Velocity {
        /// The index of that coordinate's channel.
        of: usize,
    },
    /// A drive that acts on the system, such as a motor's force.
    Input,
    /// The velocity along the line of sight, of a body whose two positions are places on the sky.
    Radial,
}

/// A measured quantity: its name, its unit and its role. Its samples are a [`Series`](super::Series) in each run.
#[derive(Clone, Debug, PartialEq)]
pub struct Channel {
    /// Unique in its recording.
    pub name: String,
    /// Of its values. It labels results. Bodies whose lengths differ in unit are learned in the first one's.
    pub unit: Option<String>,
    /// What it measures.
    pub role: ChannelRole,
}

impl Channel {
    /// A channel without a unit.
    pub fn new(name: impl Into<String>, role: ChannelRole) -> Self {
        Self { name: name.into(), unit: None, role }
    }

    /// The same in this unit.
    pub fn with_unit(self, unit: impl Into<String>) -> Self {
        Self { unit: Some(unit.into()), ..self }
    }

    /// Whether it measures a position or an angle.
    pub fn is_coordinate(&self) -> bool {
        matches!(self.role, ChannelRole::Position | ChannelRole::Angle { .. })
    }

    /// For an angle, a full turn in its unit.
    pub fn turn(&self) -> Option<f64> {
        if let ChannelRole::Angle { turn } = self.role { Some(turn) } else { None }
    }
}
