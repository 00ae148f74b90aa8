description: Level ground with nothing on it.
