Attribute VB_Name = "AlicuraRibbon"
' The ribbon's callbacks, and what each button starts. Every macro that Excel calls, here and in
' the other modules, sets a handler first: an unhandled error would open the debugger.
Option Explicit
Option Private Module

Private isLoaded As Boolean

Public Sub AlicuraLoaded(ribbon As Object)
    On Error Resume Next
    Undisturbed
    isLoaded = True
    ThisWorkbook.DescribeSoon
End Sub

' For the doctor: whether Excel has loaded the ribbon, its language, and its version and system.
Public Function AlicuraFacts() As String
    On Error Resume Next
    Undisturbed
    AlicuraFacts = IIf(isLoaded, "1", "") & "|" & ExcelLanguage() & "|" & Application.Version & "." & Application.Build & ", " & Application.OperatingSystem & ", " & CStr(0.5)  ' shows the decimal mark
End Function

Public Sub AlicuraLabel(control As Object, ByRef answer As Variant)
    On Error Resume Next
    Undisturbed
    answer = Phrase("label " & control.ID)
End Sub

Public Sub AlicuraTip(control As Object, ByRef answer As Variant)
    On Error Resume Next
    Undisturbed
    answer = Phrase("tip " & control.ID)
End Sub

Public Sub AlicuraClick(control As Object)
    On Error GoTo failed
    Undisturbed
    If TypeName(control) = "AlicuraButton" Then Press control.ID, control.Files, False Else Press control.ID, "", True
    Exit Sub
failed:  ' even the add-in's own texts may be out of reach
    MsgBox Err.Description & vbLf & vbLf & "Press Solve a copy instead. / Pulse Resolver una copia.", vbExclamation
End Sub

' Clicks a button with no dialogs, for the doctor and the tests. AlicuraOutcome tells the result.
Public Sub AlicuraPress(ByVal button As String, Optional ByVal files As String = "")
    Dim control As Object
    On Error Resume Next
    Set control = New AlicuraButton
    control.ID = button
    control.Files = files
    AlicuraClick control
End Sub

Private Sub Press(ByVal button As String, ByVal files As String, ByVal dialogs As Boolean)
    If button = "cancel" Then
        CancelRun
    ElseIf IsRunning() Then
        If dialogs Then MsgBox Phrase("busy"), vbInformation, Phrase("title")
    Else
        On Error GoTo failed
        Prepare button, dialogs
        Perform button, files
    End If
    Exit Sub
failed:
    Tell "broken", Phrase("excel refused", Err.Description) & IIf(IsRunning(), " " & Phrase("unchanged"), "")
End Sub

Private Sub Perform(ByVal button As String, ByVal files As String)
    Dim parts As Variant
    parts = Split(button & "_", "_")
    If button = "help" Then
        ShowHelp
    ElseIf parts(0) = "new" Or button = "regenerate" Then
        EnsureWindow
        StartRun Nothing, ""
    ElseIf ActiveWorkbook Is Nothing Then
        Tell "failed", Phrase("no workbook")
    ElseIf parts(0) = "insert" Then
        InsertFormula ActiveWorkbook, parts(1)
    ElseIf button = "repair" Then
        RepairLinks ActiveWorkbook
    ElseIf parts(0) = "import" Then
        If files = "" Then files = ChosenFiles("CSV / Excel,*.csv;*.txt;*.tsv;*.xlsx,*.*,*.*", Phrase("label import"), True)
        If files <> "" Then StartRun ActiveWorkbook, files
    ElseIf button = "compare" Then
        If files = "" Then files = ChosenFiles("Excel,*.xlsx;*.xlsm", Phrase("choose other"), False)
        If files <> "" Then StartRun ActiveWorkbook, ActiveWorkbook.Name & vbLf & files
    Else
        StartRun ActiveWorkbook, ""
    End If
End Sub

Private Function ChosenFiles(ByVal kinds As String, ByVal heading As String, ByVal several As Boolean) As String
    Dim chosen As Variant
#If Mac Then
    chosen = Application.GetOpenFilename()  ' a file filter is an error there
#Else
    chosen = Application.GetOpenFilename(kinds, 1, heading, , several)
#End If
    If IsArray(chosen) Then chosen = Join(chosen, vbLf)
    If VarType(chosen) = vbString Then ChosenFiles = chosen
End Function
