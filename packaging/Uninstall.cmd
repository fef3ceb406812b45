@echo off
rem Removes what Install wrote. Presets, settings and recordings stay.
rem With /quiet it does not wait for a key at the end.
setlocal
set "own=%LOCALAPPDATA%\Programs\Bourdon"
set "left="
call :remove "%LOCALAPPDATA%\Programs\Common\VST3\Bourdon.vst3"
call :remove "%LOCALAPPDATA%\Programs\Common\CLAP\Bourdon.clap"
call :remove "%CommonProgramFiles%\VST3\Bourdon.vst3"
call :remove "%CommonProgramFiles%\CLAP\Bourdon.clap"
call :remove "%own%\bourdon.exe"
call :remove "%own%\bourdon-app.exe"
if defined left goto failed

call :remove "%APPDATA%\Microsoft\Windows\Start Menu\Programs\Bourdon.lnk"
reg delete "HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\Bourdon" /f >nul 2>nul
echo Bourdon is not installed any more. Your presets, settings and recordings are where they were.
if /i not "%~1"=="/quiet" pause
rem This file may be in that folder, so nothing is read from it after this line.
cd /d "%LOCALAPPDATA%"
rmdir /s /q "%own%" 2>nul & exit 0

:failed
echo Close Bourdon and your DAW, then right-click "%~f0" and run it as an administrator.
if /i not "%~1"=="/quiet" pause
exit /b 1

:remove
rmdir /s /q "%~1" >nul 2>nul
if exist "%~1" del /q "%~1" >nul 2>nul
if not exist "%~1" goto :eof
echo "%~1" could not be removed.
set "left=1"
goto :eof
