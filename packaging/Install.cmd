@echo off
rem Installs Bourdon for this user. Run as an administrator, it puts the plugins where every DAW looks.
rem With /quiet it does not wait for a key at the end.
setlocal
set "result=1"
set "from=%~dp0"
set "own=%LOCALAPPDATA%\Programs\Bourdon"
set "users=%LOCALAPPDATA%\Programs\Common"
set "key=HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\Bourdon"
if not exist "%from%Bourdon.clap" goto packed

set "plugins=%users%"
mkdir "%CommonProgramFiles%\VST3\Bourdon.trial" 2>nul
if not exist "%CommonProgramFiles%\VST3\Bourdon.trial" goto copy
rmdir "%CommonProgramFiles%\VST3\Bourdon.trial"
set "plugins=%CommonProgramFiles%"
rem A DAW that looks in both places would find Bourdon twice.
if exist "%users%\VST3\Bourdon.vst3" rmdir /s /q "%users%\VST3\Bourdon.vst3"
if exist "%users%\CLAP\Bourdon.clap" del /q "%users%\CLAP\Bourdon.clap"

:copy
if not exist "%plugins%\CLAP" mkdir "%plugins%\CLAP"
if exist "%own%\Manual" rmdir /s /q "%own%\Manual"
xcopy "%from%Manual" "%own%\Manual" /e /i /q /y >nul
if errorlevel 1 goto failed
xcopy "%from%Bourdon.vst3" "%plugins%\VST3\Bourdon.vst3" /e /i /q /y >nul
if errorlevel 1 goto failed
copy /y "%from%Bourdon.clap" "%plugins%\CLAP\Bourdon.clap" >nul
if errorlevel 1 goto failed
copy /y "%from%bourdon.exe" "%own%\bourdon.exe" >nul
if errorlevel 1 goto failed
copy /y "%from%bourdon-app.exe" "%own%\bourdon-app.exe" >nul
if errorlevel 1 goto failed
copy /y "%from%Licences.txt" "%own%\Licences.txt" >nul
copy /y "%from%Uninstall.cmd" "%own%\Uninstall.cmd" >nul
if errorlevel 1 goto failed

rem The Start menu, and the list of installed apps in Settings.
cscript //nologo "%from%shortcut.js" "%APPDATA%\Microsoft\Windows\Start Menu\Programs\Bourdon.lnk" "%own%\bourdon-app.exe"
reg add "%key%" /f /v DisplayName /d Bourdon >nul
reg add "%key%" /f /v UninstallString /d "cmd.exe /c call \"%own%\Uninstall.cmd\"" >nul

echo Bourdon is installed. Rescan the plugins in your DAW, or open Bourdon from the Start menu.
echo   VST3     "%plugins%\VST3"
echo   CLAP     "%plugins%\CLAP"
echo   The app, the command and the manual are in "%own%"
if "%plugins%"=="%users%" echo If your DAW does not find Bourdon, right-click Install and run it as an administrator.
set "result=0"
goto end

:packed
echo Extract the whole archive first, and run Install from the folder that this makes.
goto end

:failed
echo Bourdon could not be installed. Close it and your DAW, and try again.

:end
if /i not "%~1"=="/quiet" pause
exit /b %result%
