<?xml version="1.0"?>
<!-- SPDX-License-Identifier: MIT -->
<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
 "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<node>
  <interface name="org.ccbpanel.Simulator1">
    <!--
     Holds these KD numbers and lets go of the others.
     -->
    <method name="Hold">
      <arg name="keys" type="aq" direction="in"/>
    </method>
    <!--
     The D numbers that a person would see.
     -->
    <property name="Glass" type="aq" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>
    <!--
     How often the datasheet's protocol or timing was broken.
     -->
    <property name="Violations" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>
  </interface>
</node>
