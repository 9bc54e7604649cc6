<?xml version="1.0" standalone="no"?>
<!DOCTYPE service-group SYSTEM "avahi-service.dtd">
<!-- As /etc/avahi/services/reedbar.service, this lets OSC apps and browsers find the rig. The ports are config.toml's. -->
<service-group>
  <name replace-wildcards="yes">Reedbar on %h</name>
  <service>
    <type>_osc._udp</type>
    <port>7770</port>
  </service>
  <service>
    <type>_http._tcp</type>
    <port>7771</port>
  </service>
</service-group>
