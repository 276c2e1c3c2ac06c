"""The catalogue, and how a name, a file or a user's class becomes one `Method`."""
