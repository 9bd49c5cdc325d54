"""The suite for services: cases, the endpoints they run against, and the runner."""
