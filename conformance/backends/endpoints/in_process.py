"""The reference as an endpoint, with no HTTP in between."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from conformance.backends.endpoints.bodies import data_set_for, data_set_id, reply_to_upload
from conformance.backends.endpoints.endpoint import Reply
from conformance.records import Api, Record
from reference_impl import Response, Service


@dataclass
class InProcessEndpoint:
    service: Service
    api: Api
    user_id: str = "0123456789"

    def send(self, records: Sequence[Any], device_id: str) -> Reply:
        if self.api == "jellyfish":
            return self._reply(self.service.jellyfish.upload(self.user_id, list(records)))
        platform = self.service.platform
        created = platform.create_data_set(self.user_id, data_set_for(records, device_id))
        set_id = data_set_id(created.status, created.body, _detail(created))
        added = platform.add_data(self.user_id, set_id, list(records))
        platform.close_data_set(self.user_id, set_id)
        return replace(self._reply(added), upload_id=set_id)

    def read(self, device_id: str | None) -> list[Record]:
        filters: dict[str, Any] = {} if device_id is None else {"deviceId": device_id}
        return self.service.read(self.user_id, **filters)

    def _reply(self, response: Response) -> Reply:
        return reply_to_upload(self.api, response.status, response.body, _detail(response))


def _detail(response: Response) -> str:
    return f"{response.status} {json.dumps(response.body)}"
