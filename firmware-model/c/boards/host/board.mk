OUTPUT = svc-agent
