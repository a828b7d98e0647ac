<?xml version="1.0"?>
<!-- SPDX-License-Identifier: MIT -->
<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
 "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<node>
  <interface name="org.ccbpanel.Keys1">
    <!--
     Grabs the input device and sends new presses to the caller alone, until it leaves the bus.
     -->
    <method name="Grab">
    </method>
    <!--
     Ends the caller's grab.
     -->
    <method name="Ungrab">
    </method>
    <!--
     A key went down. "key" is its KD number, and "name" the profile's name or "KDn".
     -->
    <signal name="Pressed">
      <arg name="key" type="q"/>
      <arg name="name" type="s"/>
    </signal>
    <!--
     A key is still down; sent again and again after a delay.
     -->
    <signal name="Repeated">
      <arg name="key" type="q"/>
      <arg name="name" type="s"/>
    </signal>
    <!--
     A key has been down for long; sent once.
     -->
    <signal name="LongPressed">
      <arg name="key" type="q"/>
      <arg name="name" type="s"/>
    </signal>
    <!--
     A key went up, or its device has gone.
     -->
    <signal name="Released">
      <arg name="key" type="q"/>
      <arg name="name" type="s"/>
    </signal>
    <!--
     Whether DO is stuck low or floating. There are no keys meanwhile.
     -->
    <property name="Fault" type="b" access="read"/>
    <!--
     The KD numbers held.
     -->
    <property name="Held" type="aq" access="read"/>
    <!--
     The name of each key, from the profile or an [[input]] section.
     -->
    <property name="Names" type="a{qs}" access="read"/>
    <!--
     Why the latest read was rejected: request-stayed, no-key, unscanned-row, not-asleep or none.
     -->
    <property name="RejectCause" type="s" access="read"/>
    <!--
     How many reads were not believed, and so gave no keys.
     -->
    <property name="RejectedReads" type="u" access="read"/>
    <!--
     Whether the chip was asleep when the keys were last read.
     -->
    <property name="SleepAck" type="b" access="read"/>
  </interface>
</node>
