"""Instances, their cost and lifting, generators and benchmark files."""
