<?xml version='1.0' encoding='UTF-8'?>
<FDSNStationXML xmlns="http://www.fdsn.org/xml/station/1" schemaVersion="1.2">
  <Source>slidesim</Source>
  <Module>records/prepare.py</Module>
  <ModuleURI/>
  <Created>2019-07-06T03:19:37.000000Z</Created>
  <Network code="CI">
    <Station code="CCC">
      <Description>Describes the processed demo record only, not the station's instrument.</Description>
      <Latitude unit="DEGREES">35.52495</Latitude>
      <Longitude unit="DEGREES">-117.3645</Longitude>
      <Elevation unit="METERS">670.0</Elevation>
      <Site>
        <Name>China Lake NWC, Christmas Canyon Rd.</Name>
      </Site>
      <Channel code="HNN" locationCode="">
        <Latitude unit="DEGREES">35.52495</Latitude>
        <Longitude unit="DEGREES">-117.3645</Longitude>
        <Elevation unit="METERS">670.0</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">0.0</Dip>
        <SampleRate>100.0</SampleRate>
        <Response>
          <InstrumentSensitivity>
            <Value>1000000.0</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s**2</Name>
            </InputUnits>
            <OutputUnits>
              <Name>count</Name>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HNE" locationCode="">
        <Latitude unit="DEGREES">35.52495</Latitude>
        <Longitude unit="DEGREES">-117.3645</Longitude>
        <Elevation unit="METERS">670.0</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">90.0</Azimuth>
        <Dip unit="DEGREES">0.0</Dip>
        <SampleRate>100.0</SampleRate>
        <Response>
          <InstrumentSensitivity>
            <Value>1000000.0</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s**2</Name>
            </InputUnits>
            <OutputUnits>
              <Name>count</Name>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HNZ" locationCode="">
        <Latitude unit="DEGREES">35.52495</Latitude>
        <Longitude unit="DEGREES">-117.3645</Longitude>
        <Elevation unit="METERS">670.0</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <SampleRate>100.0</SampleRate>
        <Response>
          <InstrumentSensitivity>
            <Value>1000000.0</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s**2</Name>
            </InputUnits>
            <OutputUnits>
              <Name>count</Name>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
    </Station>
  </Network>
</FDSNStationXML>
