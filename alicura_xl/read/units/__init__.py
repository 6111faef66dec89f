"""Works out each input's unit: gathers what the sheet says of it, and resolves that once."""
