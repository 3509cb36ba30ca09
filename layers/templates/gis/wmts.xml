{% load l10n %}{% localize off %}<?xml version="1.0" encoding="UTF-8"?>
<Capabilities xmlns="http://www.opengis.net/wmts/1.0" xmlns:ows="http://www.opengis.net/ows/1.1" xmlns:xlink="http://www.w3.org/1999/xlink" version="1.0.0">
  <ows:ServiceIdentification>
    <ows:Title>Takadai</ows:Title>
    <ows:ServiceType>OGC WMTS</ows:ServiceType>
    <ows:ServiceTypeVersion>1.0.0</ows:ServiceTypeVersion>
  </ows:ServiceIdentification>
  <ows:OperationsMetadata>{% for operation in operations %}
    <ows:Operation name="{{ operation }}">
      <ows:DCP><ows:HTTP><ows:Get xlink:href="{{ site }}/wmts?">
        <ows:Constraint name="GetEncoding"><ows:AllowedValues><ows:Value>KVP</ows:Value></ows:AllowedValues></ows:Constraint>
      </ows:Get></ows:HTTP></ows:DCP>
    </ows:Operation>{% endfor %}
  </ows:OperationsMetadata>
  <Contents>{% for layer in layers %}
    <Layer>
      <ows:Title>{{ layer.title }}</ows:Title>
      <ows:Abstract>{{ layer.abstract }}</ows:Abstract>
      <ows:WGS84BoundingBox>
        <ows:LowerCorner>{{ layer.extent.0 }} {{ layer.extent.1 }}</ows:LowerCorner>
        <ows:UpperCorner>{{ layer.extent.2 }} {{ layer.extent.3 }}</ows:UpperCorner>
      </ows:WGS84BoundingBox>
      <ows:Identifier>{{ layer.name }}</ows:Identifier>
      <Style isDefault="true"><ows:Identifier>default</ows:Identifier></Style>
      <Format>image/png</Format>
      <TileMatrixSetLink><TileMatrixSet>WebMercatorQuad</TileMatrixSet></TileMatrixSetLink>
      <ResourceURL format="image/png" resourceType="tile" template="{{ site }}{{ layer.path }}/{TileMatrix}/{TileCol}/{TileRow}.png"/>
    </Layer>{% endfor %}
    <TileMatrixSet>
      <ows:Identifier>WebMercatorQuad</ows:Identifier>
      <ows:SupportedCRS>urn:ogc:def:crs:EPSG::3857</ows:SupportedCRS>
      <WellKnownScaleSet>urn:ogc:def:wkss:OGC:1.0:GoogleMapsCompatible</WellKnownScaleSet>{% for matrix in matrices %}
      <TileMatrix>
        <ows:Identifier>{{ matrix.id }}</ows:Identifier>
        <ScaleDenominator>{{ matrix.scaleDenominator }}</ScaleDenominator>
        <TopLeftCorner>{{ matrix.pointOfOrigin.0 }} {{ matrix.pointOfOrigin.1 }}</TopLeftCorner>
        <TileWidth>{{ matrix.tileWidth }}</TileWidth>
        <TileHeight>{{ matrix.tileHeight }}</TileHeight>
        <MatrixWidth>{{ matrix.matrixWidth }}</MatrixWidth>
        <MatrixHeight>{{ matrix.matrixHeight }}</MatrixHeight>
      </TileMatrix>{% endfor %}
    </TileMatrixSet>
  </Contents>
  <ServiceMetadataURL xlink:href="{{ site }}/wmts/1.0.0/WMTSCapabilities.xml"/>
</Capabilities>{% endlocalize %}
