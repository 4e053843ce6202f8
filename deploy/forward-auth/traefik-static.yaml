# From this folder: traefik --configFile traefik-static.yaml
entryPoints:
  # Put your own address and TLS here.
  web:
    address: 127.0.0.1:8080
    # The default gives a whole upload 60s.
    transport: {respondingTimeouts: {readTimeout: 10m}}
  # For Traefik's own questions to Keyturn. Keep it on loopback: a caller here can claim any address.
  # A router that names no entry points is served here too, unless another is `asDefault`.
  keyturn:
    address: 127.0.0.1:8709
    forwardedHeaders: {trustedIPs: [127.0.0.1]}
providers:
  file: {filename: traefik.yaml}
