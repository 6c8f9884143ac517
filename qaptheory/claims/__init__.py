"""The paper's statements as objects, and the engine that tries to break them."""
