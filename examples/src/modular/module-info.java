/** An application on the module path. The gateway brings all else that it needs. */
module com.example.modular {
  requires dev.segswarm.gateway;
}
