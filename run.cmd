@echo off
rem Runs Fleetplug from a checkout on Windows: run demo, run --help.
rem With no command, as after a double-click, it serves and opens the browser.
setlocal
set "root=%~dp0"
set "venv=%root%.venv"
set "own=%venv%\Scripts\python.exe"

if exist "%own%" goto requirements
set "new_enough=import sys; sys.exit(sys.version_info < (3, 11))"
set base="%PYTHON%"
if defined PYTHON %base% -c "%new_enough%" >nul 2>nul && goto environment
set base=py -3
%base% -c "%new_enough%" >nul 2>nul && goto environment
set base=python
%base% -c "%new_enough%" >nul 2>nul && goto environment
echo Fleetplug needs Python 3.11 or later. Install it from python.org, and start this again. 1>&2
goto failed

:environment
%base% -m venv "%venv%"
if errorlevel 1 goto failed

:requirements
call :need requirements.txt
if errorlevel 1 goto failed
set "PYTHONPATH=%root%;%PYTHONPATH%"
if "%~1"=="" goto serve
"%own%" -P -m fleetplug %*
exit /b %errorlevel%

:serve
"%own%" -P -m fleetplug serve --open
if not errorlevel 1 exit /b 0

:failed
rem After a double-click, the window would close before anyone could read it.
if "%~1"=="" pause
exit /b 1

rem Installs a requirements file unless this very text was installed before.
:need
"%own%" -c "import filecmp, sys; sys.exit(not filecmp.cmp(*sys.argv[1:], False))" "%root%%1" "%venv%\%1.installed" 2>nul
if not errorlevel 1 exit /b 0
echo Installing %1 into .venv. The first time, this takes a few minutes. 1>&2
"%own%" -m pip install --quiet --disable-pip-version-check -r "%root%%1" 1>&2
if errorlevel 1 exit /b 1
copy /y "%root%%1" "%venv%\%1.installed" >nul
exit /b 0
