"""The reference as an endpoint, with no HTTP in between."""

import json
import threading
from dataclasses import dataclass, field

from conformance.backends.endpoints.endpoint import Reply
from conformance.backends.endpoints.routes import Account, Request, RoutedEndpoint, reply_to
from conformance.records import Api
from reference_impl import Response, Service
from reference_impl.model.values import copy

_NAMING_AN_ACCOUNT = ("upload", "create", "list")


@dataclass
class InProcessEndpoint(RoutedEndpoint):
    service: Service
    api: Api
    user_id: str = "0123456789"
    other_user_id: str = "9876543210"
    _lock: threading.Lock = field(default_factory=threading.Lock, init=False, repr=False)

    def user_id_of(self, account: Account) -> str:
        return self.user_id if account == "owner" else self.other_user_id

    def call(self, request: Request) -> Reply:
        with self._lock:
            response = self._respond(request)
            body = copy(response.body)
        is_a_store = request.route == "read" and response.status == 200
        detail = f"{response.status} {'[...]' if is_a_store else json.dumps(body)}"
        return reply_to(request, response.status, body, detail)

    def _respond(self, request: Request) -> Response:
        is_own = request.caller == request.account
        if request.route == "read":
            viewer = self.user_id_of(request.account) if is_own else None
            return self.service.reader.read(viewer, request.query)
        if request.caller != "owner" and request.caller != "other":
            return Response(401, None)
        if request.route in _NAMING_AN_ACCOUNT and not is_own:
            return Response(403, None)
        user, platform = self.user_id_of(request.caller), self.service.platform
        match request.route:
            case "upload":
                return self.service.jellyfish.upload(user, request.body)
            case "create":
                return platform.create_data_set(user, request.body)
            case "add":
                return platform.add_data(user, request.data_set, request.body)
            case "close":
                return platform.close_data_set(user, request.data_set)
            case "delete":
                return platform.delete_data_set(user, request.data_set)
            case "delete_records":
                return platform.delete_data(user, request.data_set, request.body)
            case "get":
                return platform.get_data_set(user, request.data_set)
        return platform.list_data_sets(user, request.query, bare=request.spelling == "data_sets")
