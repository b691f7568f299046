"""Talks to a kernel for the tests: one JSON request a line in, one JSON answer a line out."""

import json
import sys
import threading

from jupyter_client.manager import start_new_kernel

manager, client = start_new_kernel(kernel_name=sys.argv[1], startup_timeout=100, stdout=sys.stderr)


def answer(request_id):
    messages = []
    while True:
        message = client.get_iopub_msg(timeout=60)
        if message["parent_header"].get("msg_id") != request_id:
            continue
        if message["content"].get("execution_state") == "idle":
            break
        if message["msg_type"] not in ("status", "execute_input"):
            messages.append({"type": message["msg_type"], **message["content"]})
        if message["content"].get("text") == "interrupt me\n":
            threading.Timer(0.1, manager.interrupt_kernel).start()
    while (reply := client.get_shell_msg(timeout=60))["parent_header"]["msg_id"] != request_id:
        pass
    return {"reply": reply["content"], "messages": messages}


try:
    for line in sys.stdin.buffer:
        sent = [getattr(client, method)(*args) for method, *args in json.loads(line)]
        print(json.dumps([answer(request_id) for request_id in sent]), flush=True)
finally:
    client.stop_channels()
    manager.shutdown_kernel(now=True)
