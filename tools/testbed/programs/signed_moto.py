"""Moto, made to check each request's signature. Arguments: s3 or glue, host, port, access key, secret key."""

import json
import sys

from moto import settings
from moto.core.models import DEFAULT_ACCOUNT_ID
from moto.iam.models import iam_backends
from moto.moto_server.werkzeug_app import create_backend_app
from werkzeug.serving import run_simple

service, host, port, access_key, secret_key = sys.argv[1:]
iam = iam_backends[DEFAULT_ACCOUNT_ID]["aws"]
iam.create_user("us-east-1", "testbed")
everything = {"Version": "2012-10-17", "Statement": [{"Effect": "Allow", "Action": f"{service}:*", "Resource": "*"}]}
iam.put_user_policy("testbed", "everything", json.dumps(everything))
key = iam.create_access_key("testbed")
key.access_key_id, key.secret_access_key = access_key, secret_key
settings.INITIAL_NO_AUTH_ACTION_COUNT = 0
run_simple(host, int(port), create_backend_app("glue" if service == "glue" else "s3"), threaded=True)
