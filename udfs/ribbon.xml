<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<!-- Labels and tips come from alicura_xl/excel/labels.py, by id, so that they follow Excel's language.
     The build fills the menus with their buttons. -->
<customUI xmlns="http://schemas.microsoft.com/office/2009/07/customui" onLoad="AlicuraLoaded">
  <ribbon>
    <tabs>
      <tab id="alicura" label="Alicurá">
        <group id="plan_group" getLabel="AlicuraLabel">
          <button id="solve" size="large" imageMso="CalculateNow" getLabel="AlicuraLabel" getSupertip="AlicuraTip" onAction="AlicuraClick"/>
          <button id="check" size="large" imageMso="ErrorChecking" getLabel="AlicuraLabel" getSupertip="AlicuraTip" onAction="AlicuraClick"/>
          <button id="cancel" size="large" imageMso="CancelRequest" getLabel="AlicuraLabel" getSupertip="AlicuraTip" onAction="AlicuraClick"/>
        </group>
        <group id="studies_group" getLabel="AlicuraLabel">
          <button id="rule" size="large" imageMso="ConditionalFormattingColorScalesGallery" getLabel="AlicuraLabel" getSupertip="AlicuraTip" onAction="AlicuraClick"/>
          <button id="scenarios" imageMso="WhatIfAnalysisMenu" getLabel="AlicuraLabel" getSupertip="AlicuraTip" onAction="AlicuraClick"/>
          <button id="backtest" imageMso="ChartTypeLineInsertGallery" getLabel="AlicuraLabel" getSupertip="AlicuraTip" onAction="AlicuraClick"/>
          <button id="retrospective" imageMso="ReviewCompareTwoVersions" getLabel="AlicuraLabel" getSupertip="AlicuraTip" onAction="AlicuraClick"/>
          <button id="compare" size="large" imageMso="ReviewCompareTwoVersions" getLabel="AlicuraLabel" getSupertip="AlicuraTip" onAction="AlicuraClick"/>
        </group>
        <group id="workbook_group" getLabel="AlicuraLabel">
          <menu id="new" size="large" imageMso="FileNew" getLabel="AlicuraLabel" getSupertip="AlicuraTip"/>
          <menu id="import" imageMso="ImportTextFile" getLabel="AlicuraLabel" getSupertip="AlicuraTip"/>
          <button id="regenerate" imageMso="Refresh" getLabel="AlicuraLabel" getSupertip="AlicuraTip" onAction="AlicuraClick"/>
        </group>
        <group id="formulas_group" getLabel="AlicuraLabel">
          <menu id="insert" size="large" imageMso="FunctionWizard" getLabel="AlicuraLabel" getSupertip="AlicuraTip"/>
          <button id="repair" imageMso="FileLinksToFiles" getLabel="AlicuraLabel" getSupertip="AlicuraTip" onAction="AlicuraClick"/>
        </group>
        <group id="copies_group" getLabel="AlicuraCopyLabel">
          <button id="copy_solve" size="large" imageMso="FileSaveAs" getLabel="AlicuraCopyLabel" getSupertip="AlicuraCopyTip" onAction="AlicuraCopyClick"/>
          <menu id="copies" imageMso="Copy" getLabel="AlicuraCopyLabel" getSupertip="AlicuraCopyTip"/>
        </group>
        <group id="help_group" getLabel="AlicuraLabel">
          <button id="help" size="large" imageMso="Help" getLabel="AlicuraLabel" getSupertip="AlicuraTip" onAction="AlicuraClick"/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
