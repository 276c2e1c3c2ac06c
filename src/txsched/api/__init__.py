"""What stands behind the public names. Import those from `txsched` itself."""
