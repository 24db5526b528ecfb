<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="image/x-hwebp">
    <comment>hybridwebp image</comment>
    <generic-icon name="image-x-generic"/>
    <magic priority="50">
      <match type="big32" offset="0" value="0x89485750"/>
    </magic>
    <glob pattern="*.hwebp"/>
  </mime-type>
</mime-info>
