"""OpenID Connect, at the paths where Tidepool's Keycloak has it. For testing only."""
