Attribute VB_Name = "AlicuraResults"
' Which sheets and cells are ours, and the notice on those that are out of date.
Option Explicit
Option Private Module

' Holds the button that wrote a sheet and the fingerprint of its inputs, as "solve|1a2b".
Private Const SOURCE_NAME As String = "alicura_xl_source"

' Empty unless the sheet is ours. The mark holds the sheet's name, so a copy or a renamed sheet
' belongs to the user.
Public Function OwnerKey(ByVal sheet As Worksheet) As String
    Dim mark As String, bar As Long
    mark = MarkText(sheet, OWNER_NAME)
    bar = InStr(mark, "|")
    If bar > 0 And Mid$(mark, bar + 1) = sheet.Name Then OwnerKey = Left$(mark, bar - 1)
End Function

Public Sub MarkAsOurs(ByVal area As Range, ByVal key As String)
    Dim sheet As Worksheet
    Set sheet = area.Worksheet
    sheet.Names.Add OWNER_NAME, "=""" & key & "|" & sheet.Name & """"
    sheet.Names.Add EXTENT_NAME, "='" & Replace(sheet.Name, "'", "''") & "'!" & area.Address
    sheet.Names.Add SOURCE_NAME, "=""" & RunButton & "|" & RunInputs & """", False
End Sub

' What the marks refer to, or Empty for one that is absent.
Public Function MarksOf(ByVal sheet As Worksheet) As Variant
    Dim marks As Variant, position As Long, mark As Object
    marks = Array(OWNER_NAME, EXTENT_NAME, SOURCE_NAME)
    For position = 0 To UBound(marks)
        Set mark = LocalName(sheet, marks(position))
        If mark Is Nothing Then marks(position) = Empty Else marks(position) = mark.RefersTo
    Next position
    MarksOf = marks
End Function

Public Sub RestoreMarks(ByVal sheet As Worksheet, ByRef marks As Variant)
    Dim markNames As Variant, position As Long
    markNames = Array(OWNER_NAME, EXTENT_NAME, SOURCE_NAME)
    For position = 0 To UBound(marks)
        If Not IsEmpty(marks(position)) Then
            sheet.Names.Add markNames(position), marks(position), markNames(position) <> SOURCE_NAME
        ElseIf Not LocalName(sheet, markNames(position)) Is Nothing Then
            LocalName(sheet, markNames(position)).Delete
        End If
    Next position
End Sub

' The rectangle that we last drew on a result sheet. The rest of the sheet is the user's.
Public Function OurCells(ByVal sheet As Worksheet) As Range
    Dim mark As Object, area As Range
    Set OurCells = sheet.Range(sheet.Cells(1, 1), sheet.UsedRange)
    Set mark = LocalName(sheet, EXTENT_NAME)
    If mark Is Nothing Then Exit Function
    If InStr(mark.RefersTo, "#REF!") > 0 Or InStr(mark.RefersTo, "!$") = 0 Then Exit Function
    Set area = mark.RefersToRange
    If area.Worksheet.Name = sheet.Name Then Set OurCells = area.Areas(1)
End Function

' A cell of the user's that results of this size would overwrite, packed, if there is one.
' We write no formulas, so any formula is the user's.
Public Function InTheWay(ByVal sheet As Worksheet, ByVal key As String, ByVal newAddress As String) As String
    Dim ours As Range, wanted As Range, overlap As Range, cell As Range, oursFilled As Double
    If OwnerKey(sheet) <> key Then Err.Raise 5
    Set ours = OurCells(sheet)
    If HasFormulas(ours) Then
        For Each cell In FilledPart(ours).Cells
            If cell.HasFormula Then
                InTheWay = Packed(sheet.Name) & "|" & cell.Row & "|" & cell.Column
                Exit Function
            End If
        Next cell
    End If
    Set wanted = sheet.Range(newAddress)
    Set overlap = Application.Intersect(wanted, ours)
    If Not overlap Is Nothing Then oursFilled = Application.WorksheetFunction.CountA(overlap)
    If Application.WorksheetFunction.CountA(wanted) = oursFilled Then Exit Function
    For Each cell In wanted.Cells
        If Not IsEmpty(cell.Value2) Then
            If Application.Intersect(cell, ours) Is Nothing Then
                InTheWay = Packed(sheet.Name) & "|" & cell.Row & "|" & cell.Column
                Exit Function
            End If
        End If
    Next cell
End Function

' Returns words to add to the closing message, about sheets that could not be marked.
Public Function UpdateNotices(ByVal book As Workbook, ByVal failed As Boolean) As String
    Dim sheet As Worksheet, unmarked As String
    If RunInputs = "" And Not (failed And IsJob()) Then Exit Function
    On Error GoTo closedBook
    For Each sheet In book.Worksheets
        If Not Noticed(sheet, failed) Then unmarked = unmarked & ", " & sheet.Name
    Next sheet
closedBook:
    If unmarked <> "" Then UpdateNotices = vbLf & vbLf & RunPhrase("not marked", Mid$(unmarked, 3))
End Function

' False if the sheet's notice may be wrong.
Private Function Noticed(ByVal sheet As Worksheet, ByVal failed As Boolean) As Boolean
    Dim source As String
    On Error GoTo refused
    If OwnerKey(sheet) <> "" Then
        source = MarkText(sheet, SOURCE_NAME)
        If IsStale(source, failed) Then
            If sheet.ProtectContents Then Exit Function
            PutNotice OurCells(sheet)
        ElseIf source <> "" And Not sheet.ProtectContents Then
            RemoveNotice OurCells(sheet).Cells(NOTICE_ROW, NOTICE_COLUMN)
        End If
    End If
    Noticed = True
refused:
End Function

' Whether the button writes results into the workbook. Compare opens its own as a new one.
Private Function IsJob() As Boolean
    IsJob = RunButton <> "check" And RunButton <> "compare" And InStr(RunButton, "_") = 0
End Function

Private Function IsStale(ByVal source As String, ByVal failed As Boolean) As Boolean
    Dim parts As Variant
    If source = "" Then  ' from the command line, on inputs that we cannot know
        IsStale = failed Or RunButton <> "check"
    Else
        parts = Split(source & "|", "|")
        IsStale = parts(1) <> RunInputs Or (failed And IsJob() And parts(0) = RunButton)
    End If
End Function

Private Sub PutNotice(ByVal area As Range)
    Dim cell As Range
    Set cell = area.Cells(NOTICE_ROW, NOTICE_COLUMN)
    ' If the user has deleted the notice's row, the title gives way and no result does.
    If Not (IsEmpty(cell.Value2) Or IsNotice(cell)) Then Set cell = area.Cells(1, 1)
    cell.Value = TextOf("out of date", RunLanguage)
    cell.Font.Bold = True
    cell.Font.Color = ALERT_COLOR
End Sub

Private Sub RemoveNotice(ByVal cell As Range)
    If IsNotice(cell) Then cell.Clear
End Sub

Private Function IsNotice(ByVal cell As Range) As Boolean
    If VarType(cell.Value2) <> vbString Then Exit Function
    IsNotice = cell.Value2 = TextOf("out of date", "en") Or cell.Value2 = TextOf("out of date", "es")
End Function

' The text of a name defined as ="text".
Private Function MarkText(ByVal sheet As Worksheet, ByVal markName As String) As String
    Dim mark As Object
    Set mark = LocalName(sheet, markName)
    If mark Is Nothing Then Exit Function
    If mark.RefersTo Like "=""*""" Then MarkText = Mid$(mark.RefersTo, 3, Len(mark.RefersTo) - 3)
End Function

Private Function LocalName(ByVal sheet As Worksheet, ByVal markName As String) As Object
    Dim candidate As Object
    For Each candidate In sheet.Names
        If Right$(candidate.Name, Len(markName) + 1) = "!" & markName Then Set LocalName = candidate
    Next candidate
End Function
