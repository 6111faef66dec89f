Attribute VB_Name = "AlicuraRun"
' One run of Python for a ribbon button. Python works in the background, so Excel stays free and
' Cancel can be pressed. Nothing is left half done between two of its requests, so a run can end
' at any of those moments. A timer notices if Python dies, and shows the ending.
Option Explicit
Option Private Module

Private Const SILENT_SECONDS As Long = 3  ' before asking whether Python is still there
Private Const CANCEL_SECONDS As Long = 4  ' before a cancelled Python is ended by force
Private Const NOTE_SECONDS As Long = 15   ' that the closing note stays in the status bar

Public RunBook As Workbook    ' Nothing until a new workbook has been opened
Public RunButton As String
Public RunFiles As String     ' one a line: those to import, or A's name and B's file to compare
Public RunInputs As String    ' the inputs' fingerprint, once Python has read them
Public RunLanguage As String  ' the workbook's, once Python has read it
Public RunWhereabouts As String

Private token As String       ' empty between runs
Private silence As Long
Private grace As Long         ' seconds left to a cancelled Python
Private watching As Boolean
Private dialogs As Boolean
Private outcome As String     ' "done", "inform", "cancelled", "failed" (by the inputs) or "broken"
Private message As String
Private announced As Boolean

Public Function IsRunning() As Boolean
    IsRunning = token <> ""
End Function

Public Function AlicuraOutcome() As String
    On Error Resume Next
    Undisturbed
    AlicuraOutcome = IIf(IsRunning(), "running", outcome) & ":" & message
End Function

Public Sub Prepare(ByVal button As String, ByVal withDialogs As Boolean)
    RunButton = button
    Set RunBook = Nothing
    dialogs = withDialogs
    outcome = "done"
    message = ""
    announced = True
    RunLanguage = ExcelLanguage()
End Sub

Public Sub StartRun(ByVal book As Workbook, ByVal files As String)
    If grace > 0 Then EndPython
    Set RunBook = book
    RunFiles = files
    RunInputs = ""
    RunWhereabouts = Whereabouts()
    silence = 0
    Randomize
    token = "r" & CLng(Rnd() * 1000000000#)
    ShowStatus Phrase("starting")
    WatchSoon
    On Error GoTo failed
    StartPython token
    Exit Sub
failed:
    Tell "broken", Phrase("no python", Err.Description)
End Sub

' Python learns of it at its next request.
Public Sub CancelRun()
    If Not IsRunning() Then Exit Sub
    grace = CANCEL_SECONDS
    Tell "cancelled", RunPhrase("cancelled") & " " & RunPhrase("unchanged")
End Sub

Private Sub EndPython()
    grace = 0
    On Error Resume Next  ' it may end by itself meanwhile
    StopPython
End Sub

' Whether a request comes from the Python of this run, and not from that of an earlier one.
Public Function HeardFrom(ByVal sender As String) As Boolean
    If Not IsRunning() Or sender <> token Then Exit Function
    silence = 0
    HeardFrom = True
End Function

' Without dialogs, the answer is yes.
Public Function Confirmed(ByVal question As String) As String
    Confirmed = "yes"
    If Not dialogs Then Exit Function
    If MsgBox(question, vbQuestion + vbYesNo, Phrase("title")) <> vbYes Then Confirmed = ""
End Function

Public Function TypedAnswer(ByVal question As String, ByVal offered As String) As String
    TypedAnswer = offered
    If dialogs Then TypedAnswer = InputBox(question, Phrase("title"), offered)
End Function

' However a run ends, this marks old results and restores Excel. It raises no error.
Public Sub EndRun(ByVal result As String, ByVal closingWords As String)
    On Error Resume Next
    outcome = result
    message = closingWords
    announced = False
    If IsRunning() And Not RunBook Is Nothing Then message = message & UpdateNotices(RunBook, result = "failed" Or result = "broken")
    token = ""
    If Not RestoreExcel() Then message = message & vbLf & vbLf & RunPhrase("not restored")
    If message <> closingWords And outcome = "done" Then outcome = "inform"
    DropPlaceholder
    ClearStatus
End Sub

Public Sub Tell(ByVal result As String, ByVal closingWords As String)
    EndRun result, closingWords
    Announce
End Sub

Private Sub Announce()
    If announced Then Exit Sub
    announced = True
    If message = "" Then Exit Sub
    On Error GoTo refused
    If outcome = "done" Or outcome = "cancelled" Then
        Application.OnTime Now + TimeSerial(0, 0, NOTE_SECONDS), OurMacro("AlicuraClearNote")
        ShowStatus message
    ElseIf dialogs And CanRunOnCopy() Then
        OfferCopy
    ElseIf dialogs Then
        MsgBox message, IIf(outcome = "inform", vbInformation, vbExclamation), Phrase("title")
    End If
refused:
End Sub

Private Function CanRunOnCopy() As Boolean
    On Error GoTo closedBook
    If Not RunBook Is Nothing Then If RunBook.Name = "" Then Exit Function  ' an error if the user has closed it
    CanRunOnCopy = outcome = "broken" And InStr(COPY_JOBS, " " & RunButton & " ") > 0
closedBook:
End Function

' The copy's macro is called by name, so that this module compiles whatever is wrong in that one.
Private Sub OfferCopy()
    If MsgBox(Left$(message, 800) & vbLf & vbLf & RunPhrase("try a copy"), vbExclamation + vbYesNo, Phrase("title")) <> vbYes Then Exit Sub
    If Not RunBook Is Nothing Then RunBook.Activate
    Application.Run OurMacro("AlicuraCopyJob"), RunButton
End Sub

Public Sub AlicuraClearNote()
    On Error Resume Next
    Undisturbed
    If Not IsRunning() Then ClearStatus
End Sub

Public Sub AlicuraWatch()
    On Error Resume Next
    Undisturbed
    Watch
End Sub

Private Sub Watch()
    watching = False
    On Error GoTo failed
    If outcome = "" Then
        ' Any macro's End statement empties our variables. A run under way still has its status.
        Prepare "", True
        If InStr(Application.StatusBar, Phrase("title") & ": ") = 1 Then EndRun "broken", Phrase("interrupted") & " " & Phrase("unchanged")
    ElseIf IsRunning() Then
        LookAtPython
    ElseIf grace = 1 Then
        EndPython
    ElseIf grace > 1 Then
        grace = grace - 1
    End If
    If IsRunning() Or grace > 0 Then WatchSoon
    If Not IsRunning() Then Announce
    Exit Sub
failed:
    If IsRunning() Then Tell "broken", RunPhrase("excel refused", Err.Description) & " " & RunPhrase("unchanged")
End Sub

Private Sub LookAtPython()
    silence = silence + 1
    If silence < SILENT_SECONDS Then Exit Sub
    silence = 0
    If Not PythonIsRunning() Then EndRun "broken", Phrase("unchanged") & " " & Phrase("no python", PythonErrors())
End Sub

Private Sub WatchSoon()
    If watching Then Exit Sub
    Application.OnTime Now + TimeSerial(0, 0, 1), OurMacro("AlicuraWatch")
    watching = True
End Sub

Public Sub ShowStatus(ByVal words As String)
    On Error Resume Next
    words = Phrase("title") & ": " & Replace(words, vbLf, " ")
    If Len(words) > LONGEST_TEXT Then words = Left$(words, LONGEST_TEXT - 3) & "..."
    Application.StatusBar = words
End Sub

Private Sub ClearStatus()
    On Error Resume Next
    Application.StatusBar = False
    If VarType(Application.StatusBar) = vbString Then Application.StatusBar = ""  ' Excel 16 keeps "FALSE"
End Sub

Public Function OurMacro(ByVal macroName As String) As String
    OurMacro = "'" & Replace(ThisWorkbook.Name, "'", "''") & "'!" & macroName
End Function
