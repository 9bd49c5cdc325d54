"""Where Tidepool's code leaves its pages. `departures.yaml` names each departure."""
