@echo off
rem Double-click to start the dashboard. The first start sets up the folder .venv.
setlocal EnableExtensions DisableDelayedExpansion
title PPE Planner
rem From here on every path is relative, so the folder's name may hold spaces or brackets.
pushd "%~dp0"
if not exist planner\preflight.py goto not_extracted
set "VENV_PYTHON=.venv\Scripts\python.exe"
set CANDIDATES="py -3.14" "py -3.13" "py -3.12" "py -3.11" "python" "python3" "py"

rem The copy of requirements.txt is made last, so it marks a set-up that ran to its end.
if not exist .venv\requirements.txt goto set_up
%VENV_PYTHON% -c "import filecmp, sys; sys.exit(not filecmp.cmp('requirements.txt', '.venv/requirements.txt', False))" >nul 2>&1
if not "%errorlevel%"=="0" goto set_up

:start
echo Starting PPE Planner. Keep this window open while you work.
%VENV_PYTHON% -m planner %*
if not "%errorlevel%"=="0" goto failed
popd
exit /b 0

:set_up
if not exist %VENV_PYTHON% goto make_environment
%VENV_PYTHON% -m pip --version >nul 2>&1
if not "%errorlevel%"=="0" goto make_environment
%VENV_PYTHON% planner\preflight.py >nul 2>&1
if "%errorlevel%"=="0" goto install

:make_environment
set "PYTHON="
for %%P in (%CANDIDATES%) do if not defined PYTHON call :consider %%P planner\preflight.py
if not defined PYTHON goto no_python
echo Making the folder .venv with %PYTHON%.
call %PYTHON% -m venv --clear .venv
if not "%errorlevel%"=="0" goto no_environment

:install
echo Installing what PPE Planner needs. This is done once, and takes a few minutes.
set "SOURCE="
if exist wheels\*.whl set "SOURCE=--no-index --find-links wheels"
%VENV_PYTHON% -m pip install --disable-pip-version-check --prefer-binary %SOURCE% -r requirements.txt
if not "%errorlevel%"=="0" goto not_installed
copy /y requirements.txt .venv\requirements.txt >nul
goto start

rem Takes a command that may be a Python, and arguments with which it must succeed.
:consider
call %~1 %2 %3 <nul >nul 2>&1
if "%errorlevel%"=="0" set "PYTHON=%~1"
exit /b 0

:no_python
rem Any Python from 3.6 on has this module, and can say what is wrong.
for %%P in (%CANDIDATES%) do if not defined PYTHON call :consider %%P -m secrets
if defined PYTHON call %PYTHON% planner\preflight.py
if defined PYTHON goto failed
echo PPE Planner needs Python 3.11 to 3.14, and none was found. Get the
echo "Windows installer (64-bit)" from https://www.python.org/downloads/windows/
echo and then start this file again.
goto failed

:not_extracted
echo This file must stay in PPE Planner's folder. If that is a zip file, extract all of it first.
goto failed

:no_environment
echo The folder .venv could not be made. Close any other PPE Planner window, or move
echo PPE Planner to a folder that you can write to, and start this file again.
goto failed

:not_installed
echo.
echo The set-up did not finish. It needs the internet, or the folder "wheels" that
echo docs\deployment.md describes. If a path above is too long, move PPE Planner to a
echo folder such as C:\ppe-planner. Start this file again to carry on.

:failed
echo.
pause
popd
exit /b 1
