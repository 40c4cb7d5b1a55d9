"""Works out a cyclone from its mesh and its flow, for results that come with no spec."""
